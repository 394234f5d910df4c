"""The files of measured flanks and of tables over the mesh cycle, read as far as that can be done without the gears."""
