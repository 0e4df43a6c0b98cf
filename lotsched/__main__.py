import os
import sys

if __name__ == "__main__":
    # `python -m` looks in the working folder first, where a random.py would hide the library's.
    sys.path.sort(key=lambda folder: folder == os.getcwd())
    from lotsched.cli import main

    raise SystemExit(main())
