"""`gearpair signals`: what a sensor would record, and labelled sets of such records."""

RECORDED = "recording_"
"""What the names of a measured recording's tables and plots begin with."""
UNSCALED = "signal"
"""The column of a recording that is not in the sensor's unit."""
