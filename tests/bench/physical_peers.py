"""The physical sweep in Numba: as it is usually written, and vectorised by hand."""

import re
import time

import numpy as np

from numba_peer import compiled  # before Numba itself, which it sets up

import numba
from numba.extending import intrinsic

from physical_equations import begin, coefficients, convert, draw, drive, finals, offer
from physical_work import FINALS


@compiled
def case_by_case(cases, targets_mps, results):
    """The circuit's coefficients are exact at every tick."""
    for case in range(len(cases)):
        body, pack, motion, ledger, charge, records = begin(cases[case])
        for target_mps in targets_mps:
            circuit = coefficients(pack, charge)
            supply = offer(pack, circuit, charge, ledger[0])
            motion, wheel_w = drive(body, supply, motion, target_mps)
            ledger, current_a = convert(circuit, supply, ledger, wheel_w)
            charge, records = draw(pack, circuit, charge, records, supply[0], current_a)
        results[case] = finals(body, pack, motion, ledger, charge, records)


# Cases are the inner loop, over one flat array that stays in the first-level cache, as in
# numba_peer.py. Like simrun it holds the coefficients for a while, and gives each stage a loop of
# its own, so that the divisions of several vectors overlap.
BLOCK = 64
RENEWAL_TICKS = 100
SIZES = (6, 5, 6, 5, 5, 5, 11, 4, 1)


def accessors(first_row, rows):
    """Functions that read and write a tuple of one case's values, at constant offsets."""
    values_type = numba.types.UniTuple(numba.float64, rows)

    def places(context, builder, signature, arguments):
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        case = builder.gep(data, [arguments[1]], inbounds=True)
        return [builder.gep(case, [arguments[1].type(row * BLOCK)], inbounds=True)
                for row in range(first_row, first_row + rows)]

    def load(context, builder, *call):
        values = [builder.load(place) for place in places(context, builder, *call)]
        return context.make_tuple(builder, values_type, values)

    def store(context, builder, signature, arguments):
        for row, place in enumerate(places(context, builder, signature, arguments)):
            builder.store(builder.extract_value(arguments[2], row), place)

    return (intrinsic(lambda _, block, i: (values_type(block, numba.intp), load)),
            intrinsic(lambda _, block, i, new: (numba.void(block, numba.intp, values_type), store)))


((body_of, set_body), (pack_of, set_pack), (motion_of, set_motion), (ledger_of, set_ledger),
 (charge_of, set_charge), (records_of, set_records), (circuit_of, set_circuit),
 (supply_of, set_supply), (flow_of, set_flow)) = (
    accessors(sum(SIZES[:part]), size) for part, size in enumerate(SIZES))
BLOCK_VALUES = sum(SIZES) * BLOCK


@compiled
def step_block(block, targets_mps):
    for target_mps in targets_mps:
        for i in range(BLOCK):
            set_supply(block, i, offer(pack_of(block, i), circuit_of(block, i),
                                       charge_of(block, i), ledger_of(block, i)[0]))
        for i in range(BLOCK):
            motion, wheel_w = drive(body_of(block, i), supply_of(block, i), motion_of(block, i),
                                    target_mps)
            set_motion(block, i, motion)
            set_flow(block, i, (wheel_w,))
        for i in range(BLOCK):
            ledger, current_a = convert(circuit_of(block, i), supply_of(block, i),
                                        ledger_of(block, i), flow_of(block, i)[0])
            set_ledger(block, i, ledger)
            set_flow(block, i, (current_a,))
        for i in range(BLOCK):
            charge, records = draw(pack_of(block, i), circuit_of(block, i), charge_of(block, i),
                                   records_of(block, i), supply_of(block, i)[0],
                                   flow_of(block, i)[0])
            set_charge(block, i, charge)
            set_records(block, i, records)


@compiled
def block_by_block(cases, targets_mps, results):
    spare = np.zeros(BLOCK_VALUES + 8)
    block = spare[-np.intp(spare.ctypes.data) % 64 // 8:]
    for first in range(0, len(cases), BLOCK):
        for i in range(BLOCK):
            body, pack, motion, ledger, charge, records = begin(cases[first + i])
            set_body(block, i, body)
            set_pack(block, i, pack)
            set_motion(block, i, motion)
            set_ledger(block, i, ledger)
            set_charge(block, i, charge)
            set_records(block, i, records)
        for tick in range(0, targets_mps.size, RENEWAL_TICKS):
            for i in range(BLOCK):
                set_circuit(block, i, coefficients(pack_of(block, i), charge_of(block, i)))
            step_block(block, targets_mps[tick:tick + RENEWAL_TICKS])
        for i in range(BLOCK):
            results[first + i] = finals(body_of(block, i), pack_of(block, i), motion_of(block, i),
                                        ledger_of(block, i), charge_of(block, i),
                                        records_of(block, i))


class Peer:
    """Call it for the seconds that one sweep takes; compiling is done beforehand."""

    def __init__(self, sweep, cases, targets_mps):
        if len(cases) % BLOCK:
            raise ValueError("the Numba peer needs whole blocks of cases")
        results = np.empty((len(cases), len(FINALS)))
        self.sweep, self.arguments = sweep, (cases, targets_mps, results)
        self.finals = dict(zip(FINALS, results.T))
        sweep(cases[:BLOCK], targets_mps[:1], results)
        widths = re.findall(r"fdiv <(\d+) x double>", sweep.inspect_llvm(sweep.signatures[0]))
        form = ("a loop for each case" if sweep is case_by_case
                else f"vectorised by hand, {max(map(int, widths), default=1)} lanes")
        self.name = f"Numba {numba.__version__} ({form})"

    def __call__(self):
        start = time.perf_counter()
        self.sweep(*self.arguments)
        return time.perf_counter() - start
