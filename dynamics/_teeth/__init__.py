"""From a gear's shape and material to its flexibility over the flank. Built once for a shape, and kept on disk.

1. In coordinates that twist with the helix, every section is the same. One pitch of it is meshed with nine-node
   quadrilaterals, and the face with quadratic elements: at most 12 of 1.5 modules, or for "fine" at most 16 of one.
2. A load on one tooth is a sum of waves round the gear. About ten are solved, and the rest are interpolated.
3. A section four times as fine gives what that grid cannot resolve: the flattening under the contact, which the
   half-plane solution carries over to the Hertz width, and the peak of stress in the fillet.
"""
