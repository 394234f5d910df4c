"""Keys of the gears, their operation and their rating."""

from key_changes import within

MATERIAL = {
    "name": "bronze",
    "youngs_modulus": 190,
    "poisson_ratio": 0.25,
    "density": 7000,
    "conductivity": 30,
    "specific_heat": 600,
}
CRACK, SPALL = {"crack.depth": 1}, {"spall.length": 1.5}
PART_CRACK = CRACK | {"crack.width": 8, "lead_slope": 10}
WEB = {"bore": 15, "web.thickness": 6, "web.hub_diameter": 25, "web.rim_diameter": 45}
FLANK = {
    "tip_relief": 10,
    "root_relief": 10,
    "crowning": 5,
    "wear": 10,
    "profile": [[50, 0], [90, 9]],
    "tip_relief_start": ("short", {"tip_relief": 10}),
    "root_relief_start": ("short", {"root_relief": 10}),
    "relief_shape": ("parabolic", {"tip_relief": 10}),
    "profile_crowning": 5,
    "profile_slope": 5,
    "lead_slope": 10,
    "end_relief": 10,
    "end_relief_length": (6, {"end_relief": 10}),
    "twist": 20,
    "deviation_sign": ("added", {"profile": [[50, 0], [90, 9]]}),
    "topography": [[50, -10, 0], [50, 10, 3], [90, -10, 9], [90, 10, 2]],
}
GEAR = {
    "teeth": 23,
    "profile_shift": 0.1,
    "addendum": 0.9,
    "dedendum": 1.3,
    "root_radius": 0.2,
    "root": "circular",
    "bore": 20,
    "mass": 2,
    "inertia": 1e-3,
    "roughness": 0.2,
    "runout": 10,
    "runout_phase": (90, {"runout": 10}),
    "missing_tooth": 3,
    "face_width": 16,
    "tip_chamfer": 0.2,
    "tooth_thickness": 4.5,
    "quality": (8, {"quality": 6, "error_seed": 1}),
    "error_seed": (1, {"quality": 6}),
    "web.thickness": (4, WEB),
    "web.hub_diameter": (20, WEB),
    "web.rim_diameter": (40, WEB),
    "crack.width": (8, CRACK),
    "crack.offset": (5, PART_CRACK),
    "crack.tooth": (3, CRACK),
    "crack.depth": (2, CRACK),
    "crack.angle": (30, CRACK),
    "spall.tooth": (3, SPALL),
    "spall.length": (1, SPALL),
    "spall.depth": (0.002, SPALL),
    "spall.width": (5, SPALL),
} | {f"material.{key}": value for key, value in MATERIAL.items()}
CHANGES = {
    "title": "Other",
    "pair.module": 3.1,
    "pair.diametral_pitch": 8,
    "pair.pressure_angle": 22,
    "pair.helix_angle": 10,
    "pair.face_width": 21,
    "pair.center_distance": 67.7,
    "pair.backlash": 0.4,
    "pair.misalignment": 5,
    "pair.internal": (True, {"gear.teeth": 60, "gear.addendum": 0.7}),
    "pinion.tip_diameter": 68,
    "gear.tip_diameter": 77,
    "pinion.root_diameter": 55,
    "gear.root_diameter": 64,
    "operation.history": {"time": [0, 0.01], "input_torque": [100, 50]},
    "pinion.pitch_errors": list(range(21)),
    "gear.pitch_errors": list(range(24)),
    "pinion.spall.diameter": (65, {"pinion.spall.length": 1.5}),
    "gear.spall.diameter": (74, {"gear.spall.length": 1.5}),
    "operation.speed": 2000,
    "operation.input_torque": 90,
    "operation.output_torque": 90,
    "operation.input_power": 20,
    "operation.output_power": 20,
    "operation.drive": "torque",
    "operation.torque_ripple": 20,
    "operation.speed_exponent": 2,
    "operation.ripple_order": (7, {"operation.torque_ripple": 20}),
    "operation.rated_speed": (2500, {"operation.speed_exponent": 2}),
    "rating.hardness": 300,
    "rating.bending_endurance": 400,
    "rating.surface_endurance": 900,
    "rating.quality": "precision",
    "rating.tooth_error": 10,
    "rating.overhang": 30,
    "rating.shaft_stress": 60,
    "rating.life": 10,
    "rating.application_factor": 1.5,
    "rating.profile_design": ("analysed", {"pair.helix_angle": 15}),
    "rating.minimum_flank_safety": 1.5,
    "rating.minimum_root_safety": 2,
    "rating.factors": {"K_v": 2},
}
STRENGTH = {
    "treatment": "nitrided",
    "hardness": "280 HB",
    "flank_limit": 1200,
    "root_limit": 300,
    "yield_strength": (400, {"treatment": "through-hardened"}),
    "flank_rz": 10,
    "root_rz": 30,
}
CHANGES |= within("pinion.strength", STRENGTH) | within("gear.strength", STRENGTH)
CHANGES |= within("material", MATERIAL) | within("pinion", GEAR) | within("gear", GEAR)
for name, span, size in (("pinion", 22.9, 69.5), ("gear", 23.0, 78.7)):
    spanned, pinned = {"span.length": span, "span.teeth": 3}, {"over_pins.size": size, "over_pins.pin": 5.2}
    gauges = {
        "span.length": (span - 0.1, spanned),
        "span.teeth": (4, spanned),
        "over_pins.size": (size - 0.2, pinned),
        "over_pins.pin": (5.3, pinned),
    }
    CHANGES |= within(name, FLANK | gauges) | within(f"{name}.coast", FLANK)
    for key in FLANK:
        CHANGES[f"{name}.coast.{key}"][1]["operation.input_torque"] = -100
for key in ("pinion.inertia", "pinion.mass"):
    CHANGES[key][1]["operation.drive"] = "torque"  # An imposed speed holds any inertia.
