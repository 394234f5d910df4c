"""Steady, isothermal elastohydrodynamic films: Reynolds' equation and elasticity, solved together.

The finite differences are in conservative form, on a grid that is finest at the edge of the contact and whose domain
grows with the film. Newton's method solves for the pressure and the load balance together. Each refinement has 1.5
times the cells of the last.
"""

from losses._ehl._ellipse import EllipticalFilm, elliptical_film
from losses._ehl._line import LineFilm, line_film

__all__ = ["EllipticalFilm", "LineFilm", "elliptical_film", "line_film"]
