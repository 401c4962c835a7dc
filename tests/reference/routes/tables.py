"""Computes the tables of tests/reference anew, without Windermere, and compares them with the stored ones.

A stored table's other columns say what to compute. The status is 1 if a value misses its table's digits.
"""

import argparse
import csv
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

import mpmath
from mpmath import mpf

import dense_mesh
import galerkin_disk
import galerkin_schemes
import spectral_sums
import star_network
import unforced_disk

STORED = Path(__file__).resolve().parents[1]
# The longest stored values have 70 digits, and the Galerkin matrices cost about 8.
WORKING_DIGITS = 80

# The digits that must agree, the most steps of a row that is computed, and the size of the basis.
Effort = namedtuple("Effort", "digits steps modes degree")
SEMILINEAR = {"full": Effort(50, 20, 16, 52), "quick": Effort(15, 5, 6, 14)}
SCHEMES = {"full": Effort(6, 80, 12, 30), "quick": Effort(6, 20, 8, 20)}
LADDERS = {"full": Effort(7, 2560, 12, 40), "quick": Effort(7, 40, 8, 20)}


def by_oracle(options, questions):
    """For each (surface_diffusion, surface_decay, scheme, expression) on the unit disk."""
    lines = "".join("1\t1\t{}\t{}\t0\t{}\t{}\n".format(*question) for question in questions)
    done = subprocess.run([options.oracle, "70"], input=lines, stdout=subprocess.PIPE, text=True, check=True)
    return done.stdout.split()


# Each function below gives the digits that its table is trusted to, and for each row the new values or None.

def disk_linear(rows, options):
    questions = [(row["surface_diffusion"], row["surface_decay"], "lie", row["expression"]) for row in rows]
    return 60, [{"value": value} for value in by_oracle(options, questions)]


def linear_rate(rows, options):
    y = "surface(cos(2*theta))"

    def expression(tau):
        if tau.startswith("limit"):  # the first term of Euler and Maclaurin's formula for the sum V_k
            return f"norm((A0*Q0(1) + Q0(1)*B)*{y})/2"
        return f"norm(first((flow(1) - split({tau})^{steps_of(tau)})*pair(D0*{y}, {y})))"

    questions = [(1, 0, row["scheme"], expression(row["tau"])) for row in rows]
    return 60, [{"bulk": value} for value in by_oracle(options, questions)]


def steps_of(tau):
    return int(tau.removeprefix("1/"))


def by_galerkin(rows, numbers, effort, show, route=galerkin_disk):
    disk = galerkin_disk.Disk(numbers, effort.modes, effort.degree)

    def values(row):
        scheme = row.get("scheme", "lie")
        errors = route.largest_errors(disk, row["problem"], scheme, steps_of(row["tau"]))
        return {name: show(error) for name, error in errors.items() if name in row}

    return effort.digits, [values(row) if steps_of(row["tau"]) <= effort.steps else None for row in rows]


def semilinear(rows, options):
    effort = SEMILINEAR[options.effort]
    return by_galerkin(rows, galerkin_disk.ManyDigits, effort, lambda x: mpmath.nstr(x, 55))


def ladders(rows, options):
    return by_galerkin(rows, galerkin_disk.Doubles, LADDERS[options.effort], "{:.8e}".format)


def schemes(rows, options):
    effort = SCHEMES[options.effort]
    return by_galerkin(rows, galerkin_disk.Doubles, effort, "{:.7e}".format, galerkin_schemes)


def unforced(rows, options):
    most_steps = 512 if options.effort == "full" else 32
    with mpmath.workdps(30):
        return 20, [{"surface": mpmath.nstr(unforced_disk.surface_error(steps_of(row["tau"])), 25)}
                    if steps_of(row["tau"]) <= most_steps else None
                    for row in rows]


def star(rows, _options):
    y = [1, 0, -1, 2]
    text = f"norm((flow(1) - split(1/10)^10)*pair(D0*surface({y}), surface({y})))"
    with mpmath.workdps(45):
        values = {text: mpmath.nstr(star_network.error_at_one(y, 10), 35)}
    return 30, [{"value": values[row["expression"]]} for row in rows]


def calculus(rows, options):
    every = 1 if options.effort == "full" else 5
    return 30, [{"value": mpmath.nstr(spectral_sums.value_of(row["expression"]), 35)}
                if i % every == 0 else None
                for i, row in enumerate(rows)]


def meshes(rows, options):
    if options.meshes is None:
        return 9, [None for _ in rows]
    values = {name: dense_mesh.Mesh(options.meshes / name).values() for name in {row["mesh"] for row in rows}}
    return 9, [{"value": f"{values[row['mesh']][row['expression']]:.10e}"} for row in rows]


TABLES = {route.__name__: route
          for route in [disk_linear, linear_rate, calculus, star, meshes, ladders, semilinear, schemes,
                        unforced]}


def regenerate(name, options):
    """Whether every computed value agrees."""
    with open(STORED / f"{name}.tsv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    digits, results = TABLES[name](rows, options)
    pairs = [(row, new) for row, new in zip(rows, results, strict=True) if new]
    if not pairs:
        print(f"{name}: left out")
        return True
    misses = [abs(mpf(new[column]) / mpf(row[column]) - 1) for row, new in pairs for column in new]
    agrees = all(miss < mpf(10) ** -digits for miss in misses)
    reached = f"{float(-mpmath.log10(max(misses))):.1f}" if any(misses) else "all"
    print(f"{name}: {len(pairs)} of {len(rows)} rows {'agree' if agrees else 'DIFFER'}: {reached} digits, "
          f"{digits} needed", flush=True)
    if options.into:
        options.into.mkdir(parents=True, exist_ok=True)
        lines = [rows[0].keys(), *({**row, **new}.values() for row, new in pairs)]
        (options.into / f"{name}.tsv").write_text("".join("\t".join(line) + "\n" for line in lines), "utf-8")
    return agrees


def main():
    parser = argparse.ArgumentParser("scripts/write-reference", description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"{', '.join(TABLES)}; all by default")
    parser.add_argument("--into", type=Path, metavar="FOLDER", help="write the new tables there")
    parser.add_argument("--quick", dest="effort", action="store_const", const="quick", default="full",
                        help="of the semilinear problems, only long steps and few digits; of calculus, "
                             "every fifth row")
    parser.add_argument("--meshes", type=Path, metavar="FOLDER", help="where the files of meshes.tsv are")
    parser.add_argument("--oracle", required=True, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := set(options.tables) - set(TABLES):
        parser.error(f"no such table: {', '.join(sorted(unknown))}")
    if options.into and options.into.resolve() == STORED:
        parser.error("the stored tables are the check, so --into must be another folder")
    if "meshes" in options.tables and options.meshes is None:
        parser.error("the table meshes needs --meshes")
    mpmath.mp.dps = WORKING_DIGITS
    return 0 if all([regenerate(name, options) for name in options.tables or TABLES]) else 1


if __name__ == "__main__":
    sys.exit(main())
