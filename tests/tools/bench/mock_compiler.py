"""Stands in for tracekc and for its peers: `compile IN -o OUT` and `count IN`, by brute force.

Its circuit is a d4 file with one arc for each model, so reading it back is counting its arcs.
"""

import argparse
import itertools
import json
import sys
import time
from pathlib import Path

parser = argparse.ArgumentParser()
parser.add_argument("command")
parser.add_argument("input", type=Path)
parser.add_argument("-o", type=Path)
parser.add_argument("--fault", choices=["lose-model", "garble", "crash", "hang", "idle"])
args, _ = parser.parse_known_args()
lines = [line.split() for line in args.input.read_text().splitlines()]

if args.fault == "crash":
    sys.exit("the mock gave up")
if args.fault == "hang":
    time.sleep(60)
if args.fault == "idle":
    sys.exit()
if lines[0] == ["garbled"]:
    print("not decomposable", file=sys.stderr)
    sys.exit(2)
if lines[0][0] == "o":
    print(json.dumps({"count": str(len(lines) - 2)}))
    sys.exit()

variables = range(1, int(lines[0][2]) + 1)
shown = next((list(map(int, w[3:-1])) for w in lines if w[:3] == ["c", "p", "show"]), variables)
clauses = [set(map(int, words)) for words in lines[1:] if words[0] != "c"]
models = {
    tuple(assignment[v - 1] for v in shown)
    for assignment in itertools.product(*((v, -v) for v in variables))
    if all(clause.intersection(assignment) for clause in clauses)
}
print(json.dumps({"count": str(len(models))}))
if args.command == "compile":
    arcs = [f"1 2 {' '.join(map(str, model))} 0\n" for model in sorted(models)]
    circuit = "o 1 0\nt 2 0\n" + "".join(arcs[args.fault == "lose-model" :])
    args.o.write_text("garbled\n" if args.fault == "garble" else circuit)
