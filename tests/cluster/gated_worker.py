"""``stokesweb worker``, with solvers that a test can hold in mid-job.

While the file ``hold`` is in the folder $GATES, each job and each part of a sweep stops after its
first curve and leaves a file there, named by its process id.
"""

import os
import time
from pathlib import Path

from stokesweb import cases, cli

GATES = Path(os.environ["GATES"])
real_stream = cases.stream


def gated_stream(case, memo=None):
    for snapshot in real_stream(case, memo):
        yield snapshot._replace(fraction=min(snapshot.fraction, 0.5))
        for _ in range(10_000):
            if not (snapshot.result.curves and (GATES / "hold").exists()):
                break
            (GATES / f"{os.getpid()}.job").touch()
            time.sleep(0.02)


cases.stream = cases.running.stream = gated_stream
cli.main()
