"""Tables of speed and load: duty tables, load cases and time histories. `table.read_load_table` reads them all.

`cycle`, `load_cases` and `logged` turn what it has read into what each command needs.
"""
