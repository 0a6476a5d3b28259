"""Systems that several tests use."""

import itertools
import random


def katsura(count):
    def variable(index):
        return f"x{abs(index)}" if abs(index) < count else "0"

    indices = range(1 - count, count)
    products = ("+".join(f"{variable(i)}*{variable(m - i)}" for i in indices) + f"-x{m}" for m in range(count - 1))
    return ["+".join(map(variable, indices)) + "-1", *products]


def quadrics(prime, variables, equations, seed):
    """Random quadrics with one planted solution, and that."""
    rng = random.Random(seed)
    secret = {f"x{index}": rng.randrange(prime) for index in range(variables)}
    system = []
    for _ in range(equations):
        pairs = [(rng.randrange(prime), *pair) for pair in itertools.combinations_with_replacement([*secret, "1"], 2)]
        value = sum(c * secret.get(a, 1) * secret.get(b, 1) for c, a, b in pairs) % prime
        system.append("+".join(f"{c}*{a}*{b}" for c, a, b in pairs) + f"={value}")
    return system, secret
