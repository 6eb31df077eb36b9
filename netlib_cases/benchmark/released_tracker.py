"""Time `Tracker.update` of whichever exactlp is importable. The suite `resolve` runs this file.

Standard input has the path of a model and a list of (variable, upper bound), as JSON.
"""

import json
import sys
import time
import warnings

import exactlp

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    path, moves = json.load(sys.stdin)
    tracker = exactlp.Tracker(path)
    tracker.wait()
    started = time.process_time()
    results = [tracker.update(upper={name: bound}) for name, bound in moves]
    seconds = time.process_time() - started
    json.dump(
        [exactlp.__file__, seconds, [str(result.objective) for result in results]], sys.stdout
    )
