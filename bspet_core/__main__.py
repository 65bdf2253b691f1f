import os
import sys

# `python -m` looks in the working folder first, where a user's own random.py would be run.
if not sys.flags.safe_path and sys.path[0] == os.getcwd():
    del sys.path[0]

from .cli import main

sys.exit(main())
