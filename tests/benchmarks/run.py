"""Run every benchmark in this folder, one after another: `make bench`.

Give names, such as `whole_process`, to run only those.
"""

import subprocess
import sys
from pathlib import Path


def main():
    here = Path(__file__)
    found = (path for path in sorted(here.parent.glob("[!_]*.py")) if path != here)
    scripts = [path for path in found if not sys.argv[1:] or path.stem in sys.argv[1:]]
    failed = []
    for script in scripts:
        print(f"\n== {script.stem}", flush=True)
        if subprocess.run([sys.executable, script], check=False).returncode:
            failed.append(script.stem)
    if failed or not scripts:
        sys.exit(f"failed: {', '.join(failed)}" if failed else "there is no such benchmark")


if __name__ == "__main__":
    main()
