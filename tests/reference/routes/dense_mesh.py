"""Linear triangles with lumped masses, as dense matrices in double."""

from collections import Counter

import meshio
import numpy as np
from scipy.linalg import expm


class Mesh:
    def __init__(self, file):
        mesh = meshio.read(file, "gmsh")
        points, triangles = mesh.points[:, :2], mesh.cells_dict["triangle"]
        count = len(points)
        stiffness, edge_stiffness = np.zeros((count, count)), np.zeros((count, count))
        mass, edge_mass = np.zeros(count), np.zeros(count)
        for corners in triangles:
            sides = points[np.roll(corners, 1)] - points[np.roll(corners, -1)]
            area = abs(np.linalg.det(sides[:2])) / 2
            stiffness[np.ix_(corners, corners)] += sides @ sides.T / (4 * area)
            mass[corners] += area / 3
        uses = Counter(frozenset(side) for corners in triangles for side in zip(corners, np.roll(corners, 1)))
        for ends in (list(side) for side in uses if uses[side] == 1):
            length = np.linalg.norm(points[ends[0]] - points[ends[1]])
            edge_stiffness[np.ix_(ends, ends)] += np.array([[1, -1], [-1, 1]]) / length
            edge_mass[ends] += length / 2

        outer = edge_mass > 0
        inner = (mass > 0) & ~outer
        self.boundary = points[outer]
        self.bulk_weights, self.surface_weights = np.sqrt(mass[inner]), np.sqrt(edge_mass[outer])
        self.A0 = -stiffness[inner][:, inner] / mass[inner, None]
        self.B = -edge_stiffness[outer][:, outer] / edge_mass[outer, None]
        self.D0 = -np.linalg.solve(stiffness[inner][:, inner], stiffness[inner][:, outer])

    def norm_into_bulk(self, operator, source_weights):
        return np.linalg.norm(self.bulk_weights[:, None] * operator / source_weights, 2)

    def error_of_lie(self, y, tau, steps):
        """From (D0 y, y). In the lifted pair (u − D0 v, v) the surface is exact, and only the bulk counts."""
        size = len(self.A0)
        lifted = np.block([[self.A0, -self.D0 @ self.B], [np.zeros_like(self.D0.T), self.B]])
        exact = expm(steps * tau * lifted)[:size, size:] @ y
        T0, S, w = expm(tau * self.A0), expm(tau * self.B), np.zeros(size)
        for _ in range(steps):
            y = S @ y
            w = T0 @ (w - tau * self.D0 @ (self.B @ y))
        return np.linalg.norm(self.bulk_weights * (exact - w))

    def values(self):
        """By their expressions in meshes.tsv."""
        x, y = self.boundary.T
        error = "norm((flow(1/10) - split(1/100)^10)*pair(D0*surface(x*y + x), surface(x*y + x)))"
        return {
            "norm(A0^-1)": self.norm_into_bulk(np.linalg.inv(self.A0), self.bulk_weights),
            "norm(D0)": self.norm_into_bulk(self.D0, self.surface_weights),
            error: self.error_of_lie(x * y + x, 1 / 100, 10),
        }
