"""Every tolerance and threshold of the simplex, with its reason."""

from __future__ import annotations

# Tolerances, as powers of ε = 2^−bits. In an exact field each is zero. They are absolute, since the
# model has been scaled. Roughly half of the bits are set aside for the condition of the basis.

FEASIBILITY = 0.53
"""How far a level may be beyond a bound, or a reduced cost on the wrong side of zero."""

PIVOT = 0.5
"""A smaller entry of a pivot row or column may be rounding error, and cannot be the pivot."""

AGREEMENT = 0.4
"""The relative error, between two ways to compute a pivot, at which the factors count as spoilt."""

CLOSE_AGREEMENT = 0.72
"""Factors whose updates have all agreed this well are as good as new."""

SINGULAR = 0.68
"""A column that elimination leaves with no larger entry depends on the others."""

NEGLIGIBLE = 0.88
"""A smaller result is what rounding leaves of a zero, and is dropped to keep vectors sparse."""

PERTURBATION = 0.38
"""Large enough to tell ties apart despite FEASIBILITY, small enough to be undone in few pivots."""

EXACT_PERTURBATION_BITS = 20
"""An exact field has no noise to rise above, and every further bit makes its numbers longer."""

# Estimates

LARGEST_ESTIMATE = 1e140
"""A sum of squares of such numbers is still a double."""

LEAST_WEIGHT_BITS = 26
"""Rounding can drive an updated edge weight to zero or below, so it stops at 2 to minus this."""

WEIGHT_ERROR = 4.0
"""A leaving row whose weight was this many times too small gives way to the next best."""

MOST_CORRECTIONS = 16
"""After so many have given way, the next is taken: at a warm start every weight may be wrong."""

DEVEX_DRIFT = 9.0
"""A Devex weight this many times too large calls for a new reference framework."""

SHADOW_AGREEMENT = 1e-4
"""The relative error of a pivot up to which doubles can keep an exact field's edge weights."""

SHADOW_REST = 20
"""Pivots for which doubles are not tried again after they failed at that."""

# The factorisation

PIVOT_THRESHOLD = 0.1
"""A pivot is at least this share of its column's largest entry, which bounds the growth."""

LINES_SEARCHED = 6
"""Markowitz's rule looks at so many of the shortest lines. More hardly reduce the fill."""

DENSE_SHARE = 0.25
"""A matrix this full fills up within a few pivots, and dense loops are several times as fast."""

LEAST_DENSE_ORDER = 12
"""Below this order the dense loops do not repay their set-up."""

SPARSE_SHARE = 0.04
"""Up to this density it pays to track a vector's nonzeros instead of scanning for them."""

ELIMINATION_OVERHEAD = 4.0
"""What sparse elimination costs for each multiplication, as a multiple of a solve's."""

LINE_OVERHEAD = 30.0
"""What a refactorisation costs for each row besides, in the multiplications of a solve."""

SETUP_COST = 25_000.0
"""What its allocations cost, in multiplications of doubles."""

SMALL_POOL = 1000
"""Fewer numbers are cleared sooner than NumPy makes an array."""

UPDATE_OVERHEAD = 4.0
"""What an update costs each later solve besides its entries..."""

SOLVES_PER_PIVOT = 3.0
"""...and how many of those a pivot has."""

MOST_UPDATES = 200
"""Rounding errors pile up in the updates. A large basis gets one more for each ROWS_PER_UPDATE."""

ROWS_PER_UPDATE = 20

FEW_UPDATES = 20
"""An optimum after no more than these is not computed afresh, even if they were inaccurate."""

WORK_BETWEEN_POLLS = 2_000_000
"""Multiplications of an elimination between two looks at the clock and at Ctrl-C."""

# The inverse in place of the factors

LEAST_INVERTING_BITS = 107
"""Doubles and their pairs are used up to the limit of their precision, where only factors hold."""

LEAST_INVERSE = 1000
"""With fewer entries, the solves are not what a pivot's time goes to."""

INVERSE_SHARE = 0.3
"""Factors with this share of the inverse's entries make the slower pivots..."""

PIVOTS_BEFORE_INVERTING = 0.5
"""...and so many of those for each basic variable cost as much as an inversion."""

PIVOTS_WITH_AN_INVERSE = 4.0
"""After so many for each basic variable, besides MOST_UPDATES, it is made afresh."""

# Threads

LEAST_SHARED = 1_000_000
"""A loop is shared from about 10 µs on. A multiplication's cost grows as its bytes to the 1.5, and
this is the sum of those costs."""

MOVING_COST = 16
"""A solve on another thread takes its vector there and back. Between cores that share no cache,
each entry then costs as much as so many multiplications."""

LINES_IN_A_GROUP = 20
"""PRICE sums in groups, which threads can share, if each gets so many lines..."""

BYTES_IN_A_GROUP = 300
"""...and terms of so many bytes for each column, whose sums have to be cleared and searched..."""

MOST_GROUPS = 8
"""...up to these. The groups do not depend on the threads, so neither does the rounding."""

# The choice of pivots

ADEQUATE_PIVOT = 0.1
"""A shorter dual step is better than a pivot below this share of one that it has passed."""

FRESH_AGREEMENT_BITS = 6
"""With fresh factors nothing better is to be had, so only these bits of a pivot must agree."""

STILL_ATTRACTIVE = 0.5
"""The share of its first merit that keeps a row among the candidates of suboptimisation."""

LONGEST_CRASH_COLUMN = 10
"""Longer columns in the starting basis make its inverse dense."""

IDLE_COLUMNS = 0.03
"""The share of columns that PRICE may cover though they are fixed. They may soon be freed again."""

LONG_SUM = 3
"""With this many terms in each sum of PRICE, fractions are put over one denominator first..."""

LONG_DENOMINATOR_BITS = 100
"""...if it is this long, since the gcd for each term is then what costs."""

# Stalling, and giving up

STALLS_BEFORE_PERTURBING = 8
"""A few degenerate pivots are cheaper than the pivots that remove a perturbation again."""

STALLS_BEFORE_BLAND = 50
"""Bland's rule cannot cycle but is slow, so an exact field turns to it only after this many."""

STALLS_BEFORE_PERTURBING_AGAIN = 200
"""What an inexact field does instead of Bland's rule."""

PIVOTS_PER_POSITION = 50
"""Healthy runs need one to five. A phase in an inexact field ends after so many, plus..."""

SPARE_PIVOTS = 2000

MOST_TROUBLES = 25
"""Inaccurate pivots with no gain in the objective, after which the precision is blamed."""

MOST_VISITS = 4
"""A basis that is factorised more often than this in one phase is part of a cycle."""

MOST_REPAIRS = 5
"""A basis that keeps turning singular needs more precision."""

MOST_ROUNDS = 8
"""Removing the shifts of one round can call for another; with enough precision two or three do."""
