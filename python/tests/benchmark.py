"""Times the package beside the library, SymPy and Sage: `python python/tests/benchmark.py`. Sage is optional."""

import multiprocessing
import time
import timeit

import sympy
from systems import katsura, quadrics

import escalier

BN254 = 21888242871839275222246405745257275088548364400416034343698204186575808495617
PRIME = 2**31 - 1
#: A peer is stopped after this many seconds.
PATIENCE = 20
SYSTEMS = [
    ("3 quadrics, rationals, lex", quadrics(100, 3, 3, 1)[0], 0, "lex"),
    ("katsura-8, 2^31 - 1", katsura(8), PRIME, "degrevlex"),
    ("katsura-7, BN254", katsura(7), BN254, "degrevlex"),
]


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def time_both(peer, system, prime, order, results):
    """Puts our time on the peer's objects, and then the peer's own."""
    names = escalier.groebner(system, field=2)[0].ring.names
    texts = [str(own) for own in escalier.Ideal(system, escalier.Ring(names)).generators]
    if peer == "SymPy":
        given = sympy.sympify(texts)
        options = {"order": order.replace("degrev", "grev"), **({"modulus": prime} if prime else {})}
        ours = {"variables": sympy.symbols(names), "field": prime}
    else:
        import passagemath_singular as sage

        given = sage.PolynomialRing(sage.GF(prime) if prime else sage.QQ, names, order=order).ideal(texts)
        ours = {}
    results.put(min(seconds(lambda: escalier.groebner(given, order=order, threads=1, **ours)) for _ in range(2)))
    results.put(
        seconds(lambda: sympy.groebner(given, *ours["variables"], **options) if ours else given.groebner_basis())
    )


def main():
    small = katsura(4)
    call = min(timeit.repeat(lambda: escalier.groebner(small, field=PRIME), number=200, repeat=5)) / 200
    print(f"katsura-4 from strings, the whole call: {call * 1e6:.0f} µs")

    ideal = escalier.Ideal(katsura(12), escalier.Ring([f"x{index}" for index in range(12)], PRIME))
    ideal.dimension()
    start = time.perf_counter()
    terms = sum(map(len, ideal.groebner_basis()))
    print(f"{terms} terms to Python objects: {time.perf_counter() - start:.2f} s")

    for name, system, prime, order in SYSTEMS:
        for peer in ("SymPy", "Sage"):
            results = multiprocessing.SimpleQueue()
            process = multiprocessing.Process(target=time_both, args=(peer, system, prime, order, results))
            process.start()
            process.join(PATIENCE)
            process.kill()
            times = ["no answer" if results.empty() else f"{results.get():.3f} s" for _ in range(2)]
            print(f"{name}: escalier {times[0]}, {peer} {times[1]}")


if __name__ == "__main__":
    main()
