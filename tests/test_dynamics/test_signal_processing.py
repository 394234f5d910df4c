"""Filters, averages and indicators against closed forms."""

import numpy as np
import pytest
from scipy.stats import kurtosis

from dynamics._signals import indicators
from dynamics._signals.averaging import Average, envelope, synchronous_average
from dynamics._signals.sampling import EDGE, sampled, sensor_noise
from dynamics._signals.tacho import rising_edges

RATE, STEP = 2560.0, 1e-5
FINE = np.arange(10_000) * STEP
TIMES = np.arange(3000) / RATE
TURN = np.arange(1024) / 1024


def tone(frequency, time, phase=0.3):
    return np.cos(2 * np.pi * frequency * time + phase)


@pytest.mark.parametrize(("frequency", "gain"), [(10, 1), (1000, 1), (1140, 0.5), (1280, 0), (1560, 0), (25_610, 0)])
def test_a_tone_passes_in_phase_or_does_not_alias(frequency, gain):
    read = sampled(7 + tone(frequency, FINE), STEP, RATE, TIMES, periodic=True)
    assert read == pytest.approx(7 + gain * tone(frequency, TIMES), abs=3e-5)


def test_a_signal_without_a_period_is_right_away_from_its_ends():
    times = TIMES[EDGE : 256 - EDGE]
    read = sampled(tone(333.3, FINE) + tone(4321, FINE) + 20 * FINE, STEP, RATE, times, periodic=False)
    assert read == pytest.approx(tone(333.3, times) + 20 * times, abs=2e-4)


def test_noise_is_gaussian_and_filtered():
    noise = sensor_noise(200_000, 2.0, np.random.default_rng(1))
    power = np.abs(np.fft.rfft(noise)) ** 2
    assert (noise.std(), kurtosis(noise, fisher=False)) == pytest.approx((2, 3), rel=0.02)
    assert power[:30_000].mean() == pytest.approx(power[40_000:70_000].mean(), rel=0.05)
    assert power[-1000:].mean() < 1e-4 * power.mean()


@pytest.mark.parametrize("acceleration", [0, 3])
def test_the_average_keeps_its_own_shaft_and_drops_the_other(acceleration):
    time = np.arange(5 * 2560) / RATE
    turns = 0.4 + 13.37 * time + acceleration * time**2 / 2
    average = synchronous_average(5 + tone(31, turns) + 0.5 * tone(3, turns), turns)
    angle = np.linspace(0, 1, len(average.values), endpoint=False)
    assert average.values == pytest.approx(tone(31, angle) + 0.5 * tone(3, angle), abs=1e-3)

    order, count = 7.3, average.revolutions
    comb = abs(np.sin(np.pi * order * count) / (count * np.sin(np.pi * order)))
    assert np.abs(synchronous_average(tone(order, turns), turns).values).max() == pytest.approx(
        comb, rel=0.05, abs=1e-4
    )


def test_less_than_a_revolution_has_no_average():
    assert synchronous_average(tone(50, TIMES), 0.8 * TIMES) is None


def test_the_envelope_of_a_modulated_tone_is_its_modulation():
    time = np.arange(2560) / RATE
    modulation = 2 + 0.5 * tone(12, time)
    assert envelope(modulation * tone(600, time) + 9 * tone(12, time), RATE, 300) == pytest.approx(modulation)


def test_indicators_of_a_sine():
    sine = 4 + tone(16, TURN, 0)
    assert (indicators.kurtosis(sine), indicators.crest_factor(sine)) == pytest.approx((1.5, np.sqrt(2)))
    assert indicators.fm0(Average(sine - 4, 1, 200), 16) == pytest.approx(2)
    assert indicators.fm0(Average(sine - 4, 1, 15), 16) is None


def test_fm4_sees_only_what_is_not_regular_meshing():
    regular = sum(tone(order, TURN, order) for order in (1, 2, 19, 20, 21, 39, 40, 41, 60))
    assert indicators.fm4(Average(regular, 1, 200), 20) is None
    assert indicators.fm4(Average(regular + 0.1 * tone(22, TURN), 1, 200), 20) == pytest.approx(1.5)
    two_tones = regular + tone(7, TURN) + tone(45, TURN)
    assert indicators.fm4(Average(two_tones, 1, 200), 20) == pytest.approx(9 / 4)


def test_noise_alone_seldom_raises_the_alarm():
    random, turns = np.random.default_rng(2), np.arange(2000) / 203.7
    averages = [synchronous_average(sensor_noise(2000, 1, random), turns) for _ in range(300)]
    values = np.array([indicators.fm4(average, 20) for average in averages])
    assert values.mean() == pytest.approx(3, abs=0.1)
    assert np.mean(values > indicators.fm4_alarm(averages[0], 20)) <= 0.01


def test_a_tachos_edges_are_found_between_the_samples():
    edges = rising_edges(np.sin(2 * np.pi * (np.arange(2000) - 10.3) / 40.7), most=100)
    assert edges.places == pytest.approx(10.3 + 40.7 * np.arange(49), abs=0.01)
