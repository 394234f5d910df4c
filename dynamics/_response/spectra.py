"""Signals by frequency and by order."""

import numpy as np
import scipy

from dynamics._response.results import Response
from geometry._base.types import Array

_FRAMES, _SHORTEST_FRAME = 240, 256
"""A spectrogram has about so many columns, each from so many samples or more."""
_PADDING = 4
"""An order of a motion that does not repeat can fall between two lines. So many more read it within 1 %."""
_ON_ORDER, _ON_ORDER_IN_A_TRAIN = 0.05, 0.005
"""In orders: how far a line may lie from the one that it counts for. In a train, another mesh's may lie close by."""


def spectrum(time: Array, signal: Array, periodic: bool = True, padding: int = 1) -> tuple[Array, Array]:
    """Frequencies (Hz) and amplitudes about the mean. A signal that is not `periodic` gets a Hann window.

    Several signals may lie along a first axis. There are `padding` times as many lines as the samples resolve.
    """
    count = len(time)
    window = np.ones(count) if periodic else np.hanning(count)
    lines = np.fft.rfft((signal - signal.mean(axis=-1, keepdims=True)) * window, padding * count)
    amplitude = 2 * np.abs(lines) / window.sum()
    return np.fft.rfftfreq(padding * count, (time[-1] - time[0]) / (count - 1)), amplitude


def order_cuts(response: Response, orders: Array, in_train: bool = False) -> dict[str, Array]:
    """The amplitudes of the DTE, the mesh force and each bearing's force at evenly spaced orders of the mesh frequency.

    Each has the strongest line within half a step of it; for whole orders, within a twentieth of an order.
    """
    history = response.histories
    assert history
    signals = {"dte": history.dte, "mesh_force": history.mesh_force}
    signals |= {f"bearing_{name}_force": force for name, force in history.bearing_forces.items()}
    measured = slice(history.measured_from, None)
    stacked = np.array([signal[measured] for signal in signals.values()])
    periodic = response.period is not None
    frequency, amplitude = spectrum(history.time[measured], stacked, periodic, 1 if periodic else _PADDING)
    steps = frequency / (max(response.mesh_frequency, 1e-9) * orders[0])
    nearest = np.rint(steps).astype(int)
    is_whole = np.isclose(nearest * orders[0], np.rint(nearest * orders[0]))
    reach = np.where(is_whole & in_train, _ON_ORDER_IN_A_TRAIN, _ON_ORDER)
    used = np.flatnonzero((nearest > 0) & (nearest <= len(orders)) & (np.abs(steps - nearest) * orders[0] < reach))
    lines = np.zeros((len(orders), len(signals)))
    np.maximum.at(lines, nearest[used] - 1, amplitude[:, used].T)
    return dict(zip(signals, lines.T, strict=True))


def poincare_section(response: Response) -> tuple[Array, Array]:
    """The DTE and its rate, once in each period of the excitation."""
    history = response.histories
    assert history
    phase = history.phase[history.measured_from :]
    first = np.ceil(phase[0] / response.pattern - 1e-6) * response.pattern
    strobes = np.arange(first, phase[-1], response.pattern) if first < phase[-1] else phase[:1]
    return np.interp(strobes, history.phase, history.dte), np.interp(strobes, history.phase, history.dte_rate)


def spectrogram(time: Array, signal: Array, highest: float) -> tuple[Array, Array, Array] | None:
    """Times, frequencies up to `highest`, and [frequency, time] amplitudes. None for a signal too short to cut up."""
    length = max(4 * len(time) // _FRAMES, _SHORTEST_FRAME)
    if len(time) < 4 * length:
        return None
    rate = (len(time) - 1) / (time[-1] - time[0])
    frames = scipy.signal.ShortTimeFFT(
        scipy.signal.get_window("hann", length), length // 4, rate, fft_mode="onesided2X", scale_to="magnitude"
    )
    first, last = frames.lower_border_end[1], frames.upper_border_begin(len(time))[1]
    amplitude = np.abs(frames.stft_detrend(signal, "linear", first, last))[frames.f <= highest]
    return time[0] + frames.t(len(time), first, last), frames.f[frames.f <= highest], amplitude
