"""The models of um_bridge_test.ts, on UM-Bridge's own server: python3 um_bridge_server.py PORT"""
import functools
import sys

import umbridge
from aiohttp import web


class Pair(umbridge.Model):
    """F(a, b) = (g a0² b0, a1 b1), (a0 + a1, b0 b1), with g from the config."""

    def get_input_sizes(self, config):
        return [2, 2]

    get_output_sizes = get_input_sizes

    def supports_evaluate(self):
        return True

    supports_gradient = supports_apply_jacobian = supports_apply_hessian = supports_evaluate

    def __call__(self, inputs, config):
        (a0, a1), (b0, b1) = inputs
        return [[config["g"] * a0 * a0 * b0, a1 * b1], [a0 + a1, b0 * b1]]

    def jacobian(self, inputs, g):
        (a0, a1), (b0, b1) = inputs
        return [[2 * g * a0 * b0, 0, g * a0 * a0, 0], [0, b1, 0, a1], [1, 1, 0, 0], [0, 0, b1, b0]]

    def gradient(self, out, wrt, inputs, sens, config):
        J = self.jacobian(inputs, config["g"])
        return [sum(sens[i] * J[2 * out + i][2 * wrt + j] for i in (0, 1)) for j in (0, 1)]

    def apply_jacobian(self, out, wrt, inputs, vec, config):
        J = self.jacobian(inputs, config["g"])
        return [sum(J[2 * out + i][2 * wrt + j] * vec[j] for j in (0, 1)) for i in (0, 1)]

    def apply_hessian(self, out, wrt1, wrt2, inputs, sens, vec, config):
        # A central difference is exact for the gradient, which is quadratic.
        def at(step):
            moved = [list(block) for block in inputs]
            moved[wrt2] = [x + step * v for x, v in zip(moved[wrt2], vec)]
            return self.gradient(out, wrt1, moved, sens, config)

        return [(p - m) / 2 for p, m in zip(at(1), at(-1))]


class Fickle(umbridge.Model):
    def get_input_sizes(self, config):
        return [1]

    get_output_sizes = get_input_sizes

    def supports_evaluate(self):
        return True

    def __call__(self, inputs, config):
        x = inputs[0][0]
        assert isinstance(x, float) and x != 3
        return [{1: [float("nan")], 2: [float("-inf")], 4: []}.get(x, [x])]


web.run_app = functools.partial(web.run_app, host="127.0.0.1")
umbridge.serve_models([Pair("pair"), Fickle("fickle")], int(sys.argv[1]))
