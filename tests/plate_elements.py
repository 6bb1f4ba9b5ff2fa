"""Finite-element models of fins on scikit-fem's elements. They share no code with the Rayleigh–Ritz plate."""

from itertools import pairwise

import numpy as np
import skfem
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu

_VOIGT = [(0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)]


def graded(breaks, count, power=3.0):
    """Nodes on 0…1 with ``count`` intervals between each pair of ``breaks``, crowded toward both."""
    t = np.linspace(0, 1, count + 1)[:-1]
    share = t**power / (t**power + (1 - t) ** power)
    return np.append(np.concatenate([a + (b - a) * share for a, b in pairwise(breaks)]), 1.0)


def solid_stiffness(material, angle):
    """The 6 × 6 moduli of a sheet turned by ``angle``, by rotating the fourth-order tensor.

    The normal has the modulus e2 and no Poisson coupling, of which plate theory knows nothing.
    """
    m = material
    compliance = np.diag(1 / np.array([m.e1, m.e2, m.e2, m.g23, m.g13, m.g12]))
    compliance[0, 1] = compliance[1, 0] = -m.nu12 / m.e1
    index = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])
    tensor = np.linalg.inv(compliance)[index[:, :, None, None], index]
    r = np.array([[np.cos(angle), -np.sin(angle), 0], [np.sin(angle), np.cos(angle), 0], [0, 0, 1]])
    turned = np.einsum("ia,jb,kc,ld,abcd->ijkl", r, r, r, r, tensor)
    return np.array([[turned[*row, *column] for column in _VOIGT] for row in _VOIGT])


def mindlin_frequencies(planform, material, thickness, chordwise, spanwise, angle=0.0, **supports):
    """Four frequencies of one sheet, from quartic triangles for w, θx and θy, which are too rich to lock.

    ``thickness(fraction, y)`` may be a number. The supports are ``fixed`` (two fractions of the root), ``spring`` (per
    length), ``shaft`` (x, pitch stiffness, bending stiffness) and ``mass`` (kg, x, y).
    """
    square = skfem.MeshTri.init_tensor(chordwise, spanwise)
    mesh = skfem.MeshTri(_mapped(planform, *square.p), square.t)
    basis = skfem.Basis(mesh, skfem.ElementTriP4(), intorder=8)
    (n, dx, dy), (x, y), area = _operators(basis)
    h = thickness((x - planform.leading_edge(y)) / planform.chord(y), y) if callable(thickness) else thickness
    moduli, o = solid_stiffness(material, angle), 0 * n
    curvature = [[o, dx, o], [o, o, dy], [o, dy, dx]]
    shear = [[dy, o, -n], [dx, -n, o]]
    stiffness = _energy(curvature, moduli[np.ix_([0, 1, 5], [0, 1, 5])], area * h**3 / 12)
    stiffness += _energy(shear, moduli[3:5, 3:5], area * h * 5 / 6)
    mass = sparse.block_diag(
        [_energy([[n]], np.eye(1), area * material.density * i) for i in (h, h**3 / 12, h**3 / 12)]
    )

    start, end = planform.root_chord * (np.array(supports.get("fixed", (0, 1))) + np.array([-1e-9, 1e-9]))
    facets = mesh.facets_satisfying(lambda p: (p[1] < 1e-12) & (start < p[0]) & (p[0] < end))
    held, size = basis.get_dofs(facets).all(), basis.N
    if "mass" in supports:
        probe = sparse.hstack([basis.probes(np.array(supports["mass"][1:])[:, None]), sparse.csr_array((1, 2 * size))])
        mass = mass + supports["mass"][0] * probe.T @ probe
    if "spring" in supports:
        hinge = skfem.BilinearForm(lambda u, v, _: u * v).assemble(basis.boundary(facets))
        stiffness += supports["spring"] * sparse.block_diag([0 * hinge, 0 * hinge, hinge])
    gone = np.concatenate([held + k * size for k in range(2 if "spring" in supports else 3)])
    free = sparse.eye_array(3 * size, format="csc")[:, np.setdiff1d(np.arange(3 * size), gone)]
    springs = np.zeros(free.shape[1])
    if "shaft" in supports:
        hub = np.zeros((3 * size, 2))
        hub[held, 0], hub[held + size, 0], hub[held + 2 * size, 1] = basis.doflocs[0, held] - supports["shaft"][0], 1, 1
        free, springs = sparse.hstack([free, sparse.csc_array(hub)]), np.append(springs, supports["shaft"][1:])
    return _lowest(free.T @ stiffness @ free + sparse.diags_array(springs), free.T @ mass @ free)


def solid_frequencies(planform, layers, chordwise, spanwise):
    """Four frequencies of a clamped stack, from one triquadratic brick through each layer.

    ``layers`` are (material, angle, thickness, span fraction) from face to face. ``thickness(y)`` may be a number.
    """
    cube = skfem.MeshHex.init_tensor(chordwise, spanwise, np.arange(len(layers) + 1.0))
    x, y = _mapped(planform, *cube.p[:2])
    sheets = np.array([0 * y] + [layer[2](y) if callable(layer[2]) else layer[2] + 0 * y for layer in layers])
    z = sheets.cumsum(axis=0)[cube.p[2].astype(int), np.arange(len(y))] - sheets.sum(axis=0) / 2
    mesh, centres = skfem.MeshHex(np.array([x, y, z]), cube.t), cube.p[:, cube.t].mean(axis=1)
    stiffness = mass = 0
    for place, (material, angle, _, reach) in enumerate(layers):
        own = np.flatnonzero((centres[2].astype(int) == place) & (centres[1] < reach))
        basis = skfem.Basis(mesh, skfem.ElementHex2(), intorder=4, elements=own)
        (n, dx, dy, dz), _, volume = _operators(basis)
        o = 0 * n
        strain = [[dx, o, o], [o, dy, o], [o, o, dz], [o, dz, dy], [dz, o, dx], [dy, dx, o]]
        stiffness += _energy(strain, solid_stiffness(material, angle), volume)
        mass += sparse.block_diag([_energy([[n]], np.eye(1), volume * material.density)] * 3, format="csr")
    free = mass.diagonal() > 0
    free[np.add.outer(basis.N * np.arange(3), basis.get_dofs(lambda p: p[1] < 1e-12).all())] = False
    return _lowest(stiffness[free][:, free], mass[free][:, free])


def _mapped(planform, fraction, station):
    y = station * planform.span
    return np.array([planform.leading_edge(y) + fraction * planform.chord(y), y])


def _operators(basis):
    """Matrices from nodal values to the value and each derivative at the Gauss points; the points; the weights."""
    shape = (len(basis.basis), *basis.dx.shape)
    rows = np.broadcast_to(np.arange(basis.dx.size).reshape(basis.dx.shape), shape).ravel()
    columns = np.broadcast_to(basis.element_dofs[:, :, None], shape).ravel()
    tables = np.array([[np.asarray(function), *function.grad] for (function,) in basis.basis]).swapaxes(0, 1)
    matrices = [sparse.csr_array((table.ravel(), (rows, columns)), shape=(basis.dx.size, basis.N)) for table in tables]
    points = np.asarray(basis.global_coordinates())
    return matrices, points.reshape(len(points), -1), basis.dx.ravel()


def _energy(rows, moduli, weights):
    strain = sparse.block_array(rows, format="csr")
    strain.eliminate_zeros()
    return (strain.T @ (sparse.kron(moduli, sparse.diags_array(weights), format="csr") @ strain)).tocsr()


def _lowest(stiffness, mass):
    options = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True}}
    inverse = LinearOperator(stiffness.shape, splu(stiffness.tocsc(), **options).solve)
    start = np.random.default_rng(0).random(stiffness.shape[0])
    squares = eigsh(stiffness, 4, mass, sigma=0, OPinv=inverse, v0=start, tol=1e-7, return_eigenvectors=False)
    return np.sqrt(np.sort(squares)) / (2 * np.pi)
