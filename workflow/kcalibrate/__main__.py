"""`python -m kcalibrate`."""

import sys

from kcalibrate.cli.main import main

sys.exit(main())
