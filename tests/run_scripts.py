"""Run the scripts of a folder, one after another: `make bench` and `make conformance`.

After the folder, give names such as `whole_process` to run only those.
"""

import os
import subprocess
import sys
from pathlib import Path

TESTS = Path(__file__).parent


def main():
    folder, *names = sys.argv[1:]
    found = sorted((TESTS / folder).glob("[!_]*.py"))
    scripts = [path for path in found if not names or path.stem in names]
    search_path = [str(TESTS), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(search_path)}
    failed = []
    for script in scripts:
        print(f"\n== {script.stem}", flush=True)
        if subprocess.run([sys.executable, script], env=environment, check=False).returncode:
            failed.append(script.stem)
    if failed or not scripts:
        sys.exit(f"failed: {', '.join(failed)}" if failed else "there is no such script")


if __name__ == "__main__":
    main()
