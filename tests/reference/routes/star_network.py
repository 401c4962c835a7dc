"""The error of `lie` on examples/star.toml, from the sine series of each edge, with an extrapolated tail."""

from mpmath import exp, expm, eye, lu_solve, matrix, mpf, nsum, inf, pi, sqrt

# Each edge leads from vertex 0 to this vertex, and has this length.
EDGES = [(1, "1"), (2, "0.5"), (3, "2")]
B = [[-3, 1, 1, 0], [2, -2, 0, 0], [0, 0, -1, 4], [0, 0, 0, -1]]
# The terms from here on are rational in k to over 100 digits, for steps of 1/10 or more.
DIRECT_TERMS = 64


def error_at_one(start, steps):
    """‖(flow(1) − split(1/steps)^steps) (D0 y, y)‖. The surface is exact, so only the coupling counts."""
    b, tau = matrix(B), mpf(1) / steps
    speeds = [b * expm(b * tau * j) * matrix(start) for j in range(steps + 1)]

    def squared_coefficient(k, sign, vertex, length):
        rate = (k * pi / length) ** 2
        exact = lu_solve(b + rate * eye(len(B)), speeds[steps] - exp(-rate) * speeds[0])
        miss = -exact
        for j in range(1, steps + 1):
            miss += tau * exp(-rate * tau * (steps + 1 - j)) * speeds[j]
        return 2 * length * ((miss[0] - sign * miss[vertex]) / (k * pi)) ** 2

    def square_on(vertex, length):
        def odd_and_even(n):
            return sum(squared_coefficient(2 * n - odd, (-1) ** odd, vertex, length) for odd in [1, 0])

        first = DIRECT_TERMS // 2
        head = sum(odd_and_even(n) for n in range(1, first))
        return head + nsum(lambda n: odd_and_even(n) if n >= first else 0, [1, inf], method="richardson",
                           steps=[4 * first, first], maxterms=40 * first)

    return sqrt(sum(square_on(vertex, mpf(length)) for vertex, length in EDGES))
