"""Every threshold by which a solve chooses its way, with its reason. None can change an answer.

The tolerances of the simplex itself are in `kernels/thresholds.py`.
"""

from __future__ import annotations


class Tuning:
    # Scaling

    most_geometric_spread = 24
    """Bits between the entries up to which plain geometric scaling does as well, and is quicker."""

    # Restating

    share_of_slacks = 0.8
    """With explicit slacks for so many of the rows, the true shape shows only after a presolve."""

    least_presolved_share = 0.02
    """A round of our presolve that removes no more is the last, since each copies the matrix."""

    rows_for_the_dual = 1.2
    """With so many rows for each variable, the dual's smaller basis makes its pivots cheaper."""

    # Who finds the first basis

    tiny_entries = 200
    """Up to so many entries and positions, our simplex is done before HiGHS has been set up,
    and HiGHS, where it is asked, before a thread has started."""

    few_entries = 2000
    """Up to here HiGHS is quick even where it fails."""

    dense_share = 0.3
    """HiGHS fails on a matrix this full if it is tall, or has entries too far apart to be added."""

    most_bits_lost_in_doubles = 40
    """HiGHS copes with a condition of 2 to this, and takes a worse basis for a singular one."""

    rounding_noise = 1e-8
    """A larger violation in HiGHS's answer is seldom rounding, so the exact test would fail."""

    # HiGHS

    least_presolved_entries = 4000
    """Below this its presolve costs more than it saves."""

    least_devex_rows = 5000
    most_devex_width = 2
    """With so many rows, and no more columns for each, the solves with the basis are most of a
    pivot. Steepest edge needs one more than Devex, and then saves too few pivots to pay for it."""

    seconds_before_race = 0.03
    """Most solves are over by then, and need no second thread."""

    seconds_before_a_turn = 0.2
    """On one core the rival must take the simplex's place. It does so no sooner than this..."""

    dear_pivot = 1e-9
    """...if a pivot takes so many seconds for each entry, and so is not sparse..."""

    longest_turn = 20
    """...and for at most so many times as long as the simplex has had."""

    most_products_per_entry = 8000
    """With dearer factors, HiGHS's interior-point method beats ours, since it needs none."""

    least_silence = 3.0
    """So many seconds without a pivot may be a factorisation, and no stall."""

    most_idle_stretches = 2
    """Long stretches of pivots without a gain, after which it gives way."""

    # Refinement

    most_refinements = 30
    """Each round gains up to 80 bits. A basis that needs more is better left to the simplex."""

    most_idle_refinements = 3
    """Rounds that end at the same, wrong basis."""

    costly_solution_bits = 50_000_000
    """Past so many in an exact solution, only a basis that has settled gets one."""

    # Precision

    usable_condition = 0.47
    """Past a condition of ε to minus this, rounding errors reach the feasibility tolerance."""

    spare_bits = 16
    """The condition is only estimated, and grows as the pivots go on."""

    first_wide_bits = 192
    """128 bits are hardly more than a double-double's, and far slower."""

    most_bits = 8192
    """Past this, exact pivots cost less than yet another precision."""

    # The exact test

    least_costly_order = 1000
    """A smaller basis is tested at once, without a second opinion."""

    dying_out = 0.1
    """After a wide precision with this share of the last one's pivots, the next seldom has any."""

    bits_for_a_conversion = 15_000
    """To convert an entry takes as long as to lift so many bits of a solution over it..."""

    bits_for_a_factorisation = 1000
    """...and to factor, so many for each further entry in its row."""

    # Shapes, and sifting

    tall = 4
    """With this many rows for each variable, most of a pivot's work is on rows that are slack."""

    wide = 12
    """With this many variables for each row, most of it is on columns that never enter. HiGHS then
    skips its presolve, and its primal simplex is the rival."""

    least_sifted = 200
    """Fewer rows or columns are not worth sifting."""

    least_batch = 20
    """A round takes in as many positions as the matrix's short side has, but at least these."""

    rounds_kept = 2
    """A position that has been of no use for so many rounds is put aside again..."""

    rounds_with_drops = 25
    """...but only in the first so many rounds, so that sifting ends."""

    # Solving again

    recent_answers = 4
    """So many are kept, for an edit that is undone..."""

    useful_answers = 3
    """...and besides so many that have served again, as one does in a series of knock-outs."""

    most_moved_bounds = 64
    """With more, an earlier optimum seldom stands, and looking at each takes time."""

    share_of_new_positions = 1 / 8
    """An edited problem with more is scaled afresh."""

    # Integers. The compiled loops have theirs in `integer/thresholds.py`.

    readable_nodes = 30
    """A tiny problem first gets so many exact nodes, whose proof is short enough to print."""

    most_bits_lost_at_nodes = 34
    """With a worse condition at the root, doubles would mislead the search, and nodes are exact."""

    most_bounding_lps = 12
    """To bound the variables that propagation cannot."""

    first_scouting = 0.1
    """Seconds that HiGHS gets to find a point, beyond what the root LP took."""

    scouting_share = 0.4
    """Of the time after that. A better point saves more than any other work does..."""

    stale_scouting = 4
    """...but it gets less once it has had so many times as long as its last find took."""

    most_scouting_share = 0.7
    """Of the caller's core, which must also check what the workers find."""

    most_cut_rounds = 60
    idle_cut_rounds = 4
    least_cut_gain = 0.02
    """The rounds end once so many have closed no more than this share of the gap that is left."""

    gap_for_doubling = 0.06
    """The share of the gap that cuts must close for each doubling of the entries..."""

    likely_gap = 0.02
    """...where a poor point does not make the gap count as more than this share of the cost."""

    most_cuts_in_a_round = 200
    """More would mostly turn slack in the next."""

    most_gomory_cuts = 50
    least_gomory_fraction = 0.01
    """So many rows of B⁻¹ are rounded in a round, of variables this far from an integer."""

    parallel_cuts = 0.9
    """The cosine from which a cut adds little to a deeper one."""

    short_cut = 100
    cut_density = 0.2
    """A cut may have so many terms, and this share of the variables besides."""

    plunge_nodes = 300
    plunge_seconds = 0.5
    """For a hasty search that only looks for a point, unless HiGHS has already ended."""

    restart_gap = 0.4
    restart_patience = 12
    """A point that leaves only this share of the gap fixes far more at the root. So the search
    starts over, unless it has lasted so many times as long as the root's work."""

    most_lost_ties = 100
    """A rounded cut is a hair too weak, which can spoil every tie. After so many, and if they are
    a quarter of the nodes, the search starts over without cuts."""

    slice_seconds = 0.1
    """A subtree is searched for so long. Then the checker, HiGHS and the workers get a turn."""

    most_waiting = 300
    """Open subtrees, beyond which the newest is taken next..."""

    waiting_entries = 2_000_000
    """...and the most entries that the checker is to pass over, to close them all at a limit."""

    seconds_before_a_crew = 0.5
    """Workers take almost as long to start."""

    # A second core, unless the user says how many

    work_for_two_liftings = 30_000
    """Word operations in a step of lifting, from which the point and the duals get a core each."""

    least_pricing_seconds = 0.4
    """Before workers start, pricing must have gone on for longer than their start takes..."""

    least_pricing_share = 0.4
    """...be much of the work..."""

    least_seconds_per_row = 0.003
    """...and outweigh its messages."""

    idle_machine = 0.9
    """A solve that gets less of a core than this is on a busy machine, where workers only wait."""

    most_workers = 8
    """More would spend their time on messages."""


TUNING = Tuning()
