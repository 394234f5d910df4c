"""What engineers mean by a unit's name, in pint's unambiguous long names.

pint alone reads Nm as a yarn count, PS as petasiemens, C as coulomb and mil as an angle.
"""

# Each meaning, a product of pint units, with its spellings. A spelling listed twice is settled by the kind of quantity.
_SPELLINGS = {
    "kilometer": "km",
    "meter": "m",
    "decimeter": "dm",
    "centimeter": "cm",
    "millimeter": "mm",
    "micrometer": "μm um mum μ my micron microns",
    "nanometer": "nm",
    "inch": 'in inch inches zoll "',
    "foot": "ft foot feet '",
    "thou": "mil mils thou",
    "microinch": "μin uin",
    "1/inch": "DP tpi",
    "degree": "° deg degs degree degrees grad",
    "radian": "rad radian radians",
    "milliradian": "mrad",
    "microradian": "μrad urad",
    "turn": "U r rev revs tr revolution revolutions",
    "turn 1/minute": "rpm Upm",
    "turn 1/second": "rps",
    "1/second": "Hz",
    "second": "s sec secs",
    "millisecond": "ms",
    "microsecond": "μs us",
    "minute": "min mins",
    "hour": "h hr hrs Std",
    "day": "d day days",
    "gram": "g",
    "kilogram": "kg",
    "metric_ton": "t",
    "pound": "lb lbs lbm pound pounds",
    "ounce": "oz",
    "newton": "N",
    "decanewton": "daN",
    "kilonewton": "kN",
    "meganewton": "MN",
    "millinewton": "mN",
    "force_pound": "lbf lb lbs pound pounds",
    "force_ounce": "ozf oz",
    "force_kilogram": "kgf kp",
    "kip": "kip kips",
    "newton meter": "Nm",
    "newton centimeter": "Ncm",
    "newton millimeter": "Nmm",
    "decanewton meter": "daNm",
    "kilonewton meter": "kNm",
    "meganewton meter": "MNm",
    "millinewton meter": "mNm",
    "force_kilogram meter": "kgfm kpm",
    "force_pound foot": "lbft ftlb ftlbs lbfft ftlbf",
    "force_pound inch": "lbin inlb inlbs lbfin inlbf",
    "newton second": "Ns",
    "kilonewton second": "kNs",
    "newton meter second": "Nms",
    "kilogram meter": "kgm",
    "kilogram centimeter": "kgcm",
    "kilogram millimeter": "kgmm",
    "gram centimeter": "gcm",
    "pound inch": "lbin",
    "pound foot": "lbft",
    "pascal": "Pa",
    "kilopascal": "kPa",
    "megapascal": "MPa",
    "gigapascal": "GPa",
    "bar": "bar",
    "psi": "psi",
    "ksi": "ksi kpsi",
    "megapsi": "Mpsi Msi",
    "watt": "W",
    "kilowatt": "kW",
    "megawatt": "MW",
    "milliwatt": "mW",
    "horsepower": "hp bhp",
    "metric_horsepower": "PS CV",
    "joule": "J",
    "kilojoule": "kJ",
    "Btu": "Btu",
    "kelvin": "K °K kelvin",
    "delta_degC": "°C C celsius",
    "delta_degF": "°F F fahrenheit",
    "meter kelvin": "mK",
    "kilogram kelvin": "kgK",
    "centistokes": "cSt",
    "stokes": "St",
    "centipoise": "cP mPas",
    "liter": "l ltr",
    "milliliter": "ml cc ccm",
    "liter 1/minute": "lpm",
    "gallon": "gal",
    "quart": "qt",
    "gallon 1/minute": "gpm",
    "foot 1/minute": "fpm",
    "kilometer 1/hour": "kmh kph kmph",
    "mile 1/hour": "mph",
    "meter 1/second": "mps",
    "percent": "% percent pct",
    "ppm": "ppm",
}
_MEANINGS = [(spelling, meaning) for meaning, spellings in _SPELLINGS.items() for spelling in spellings.split()]
# In any other letter case these are something else: Nm is never a nanometre, nor mPa a megapascal.
_EXACT_ONLY = {"nm"}
_NEVER_FOLDED = {"mPa"}


def meanings(word: str, any_case: bool) -> list[str]:
    """Every meaning of a spelling, as written or in any letter case."""
    exact = [meaning for spelling, meaning in _MEANINGS if spelling == word]
    folded = [
        meaning
        for spelling, meaning in _MEANINGS
        if spelling.lower() == word.lower() and spelling not in _EXACT_ONLY and word not in _NEVER_FOLDED
    ]
    return list(dict.fromkeys(exact + folded)) if any_case or not exact else exact
