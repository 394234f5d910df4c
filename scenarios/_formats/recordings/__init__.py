"""A measured recording, from a WAV, CSV, MATLAB or numpy file."""
