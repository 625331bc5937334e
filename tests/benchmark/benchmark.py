"""Times kahan and five other systems on the same inputs, checks every answer, and prints tables."""

import argparse
import functools
import json
import math
import os
import re
import signal
import statistics
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass, replace
from pathlib import Path

import systems
from peers import PEERS

ROOT = Path(__file__).resolve().parents[2]
PRIME = 2**61 - 1
# kahan asks for huge pages by itself; this gives them to the peers.
HUGE_PAGES = {"GLIBC_TUNABLES": ":".join(f"glibc.malloc.{setting}" for setting in [
    "hugetlb=1", f"top_pad={4 << 20}", f"mmap_threshold={32 << 20}", f"trim_threshold={256 << 20}"])}


@dataclass
class Measured:
    seconds: float
    megabytes: float
    output: str

    def __str__(self):
        return f"{self.seconds:.3g} s, {self.megabytes:.0f} MB"


def run_once(command, text, limit, environment, with_peak):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "in").write_text(text)
        with open(folder / "in") as given, open(folder / "out", "w") as printed:
            # GNU time stands between, or the peak would include this interpreter's own memory.
            watched = ["/usr/bin/time", "-f", "%M", "-o", "peak"] if with_peak else []
            variables = os.environ | environment
            start = time.perf_counter()
            process = subprocess.Popen([*watched, *command], cwd=folder, env=variables,
                                       stdin=given, stdout=printed, start_new_session=True)
            timer = threading.Timer(limit, os.killpg, (process.pid, signal.SIGKILL))
            timer.start()
            try:
                process.wait()
            finally:
                timer.cancel()
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL)
            seconds = time.perf_counter() - start
        if seconds >= limit:
            return None
        peak = int((folder / "peak").read_text().split()[-1]) if with_peak else 0
        return Measured(seconds, peak / 1024, (folder / "out").read_text())


def measure(command, text, limit, environment=None):
    """The median of as many runs as fit in five seconds, up to 21; None past the limit."""
    runs = []
    while len(runs) < 21 and sum(run.seconds for run in runs) < 5:
        runs.append(run_once(command, text, limit, environment or {}, with_peak=not runs))
        if not runs[-1]:
            return None
    return replace(runs[0], seconds=statistics.median(run.seconds for run in runs))


def require(condition, what):
    if not condition:
        raise SystemExit(f"wrong answer: {what}")


def residue(fraction):
    return fraction.numerator * pow(fraction.denominator, -1, PRIME) % PRIME


def check_formulas(system, output):
    point = system.point()

    @functools.cache
    def factor(text):
        name, _, exponent = text.partition("^")
        return pow(point[name], int(exponent or 1))

    @functools.lru_cache(2)
    def value(polynomial):
        by_denominator = {}
        for term in polynomial.replace(" - ", " + -").split(" + "):
            above, _, below = term.lstrip("-").partition("/")
            product = math.prod(int(part) if part.isdigit() else factor(part) for part in above.split("*"))
            by_denominator[below] = by_denominator.get(below, 0) + (-product if term[0] == "-" else product)
        return sum(total * pow(int(below or 1), -1, PRIME) for below, total in by_denominator.items())

    printed = json.loads(output)
    image, D, energy = system.at_point()
    formulas = printed["map"] + [printed["modified_hamiltonian"], printed["density"]]
    for formula, expected in zip(formulas, image + [energy, 1 / D], strict=True):
        require((value(formula["numerator"]) - residue(expected) * value(formula["denominator"])) % PRIME == 0,
                "kahan's formulas")


def check_proved(_, output):
    verdicts = {claim["kind"]: claim["verdict"] for claim in json.loads(output)["claims"]}
    require("invariance" in verdicts and set(verdicts.values()) == {"proved"}, "kahan's verdicts")


FORMULAS = (["formulas"], check_formulas)
VERIFY = (["verify"], check_proved)
DIRECT = (["verify", "--method", "direct", "--only", "invariance"], check_proved)

# A name, the systems, their sizes, kahan's jobs, and whether a peer builds, proves or sits out.
GROUPS = [
    ("dense", systems.dense, [4, 6, 8, 10], [FORMULAS], "build"),
    ("sparse", systems.lattice, [8, 10, 12], [FORMULAS], "build"),
    ("low-rank", systems.low_rank, [6, 10, 14], [FORMULAS], "build"),
    ("symbolic", systems.symbolic, [2, 3, 4], [FORMULAS], "build"),
    ("invariance", systems.dense, [2, 4], [DIRECT, VERIFY], "prove"),
    ("lattice", systems.lattice, [200, 2000, 20000], [VERIFY], None),
]
DISCOVERIES = [("euler-top", 2), ("volterra-4", 3), ("lagrange-top", 4)]


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def peers_on(system, job, running, limit):
    """Each peer's time. One that passes the limit leaves `running`, and is spared larger sizes."""
    if job == "prove":
        expected = "1"
    else:
        _, D, energy = system.at_point()
        expected = str(D * energy)
    times = {}
    # The likeliest to be fastest goes first, since one that is behind it cannot change the ratio.
    for peer in sorted(running, key=lambda peer: peer.name != ("Maxima" if job == "prove" else "Singular")):
        own_limit = min([limit] + [max(10, 1.2 * run.seconds) for run in times.values() if isinstance(run, Measured)])
        run = measure(peer.command, peer.script(system, job == "prove"), own_limit, HUGE_PAGES)
        if run:
            require(run.output.split()[-1:] == [expected], f"{peer.name} printed {run.output[-300:]}")
        else:
            running.remove(peer)
        times[peer] = run or f"> {own_limit:.0f} s"
    return times


def run_group(group, options):
    name, family, sizes, jobs, peers_job = group
    running = list(PEERS)
    for n in (n for n in sizes if name == "lattice" or n <= options.largest):
        system = family(n)
        times = peers_on(system, peers_job, running, options.limit) if peers_job else {}
        best = min((run.seconds for run in times.values() if isinstance(run, Measured)), default=None)
        for arguments, check in jobs:
            ours = measure([options.program, *arguments, "-", "--format", "json"], system.file(), options.limit)
            require(ours, "kahan passed the limit")
            check(system, ours.output)
            ratio = f"{float(f'{best / ours.seconds:.3g}'):g}" if best else f"> {options.limit / ours.seconds:.0f}"
            row(f"{name}, n = {n}", f"`{' '.join(arguments[:3])}`", ours, ratio if times else "",
                *(times.get(peer, "") for peer in PEERS))


def run_discovery(options):
    for name, integrals in DISCOVERIES:
        text = (ROOT / "examples" / f"{name}.kahan").read_text()
        equations = "\n".join(re.findall(r"^\w+' = .*", text, re.MULTILINE))
        ours = measure([options.program, "discover", "-", "--format", "json"], equations, options.limit)
        require(ours and json.loads(ours.output)["independent_integrals"] >= integrals, name)
        row(f"{name}, n = {len(equations.splitlines())}", "`discover`", ours, "", *("" for _ in PEERS))


def main():
    names = [group[0] for group in GROUPS] + ["discovery"]
    parser = argparse.ArgumentParser(prog="./run benchmark", description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(names)} (default: all)")
    parser.add_argument("--limit", type=float, default=600, help="seconds for one run (default: 600)")
    parser.add_argument("--largest", type=int, default=99, help="skip the dimensions above this")
    parser.add_argument("--program", default=ROOT / "build" / "kahan", type=os.path.abspath)
    options = parser.parse_args()
    if unknown := set(options.groups) - set(names):
        parser.error(f"unknown group {unknown.pop()}")
    chosen = options.groups or names
    row("system", "command", "kahan", "ratio", *(peer.name for peer in PEERS))
    print("|---" * (4 + len(PEERS)) + "|")
    for group in GROUPS:
        if group[0] in chosen:
            run_group(group, options)
    if "discovery" in chosen:
        run_discovery(options)


if __name__ == "__main__":
    main()
