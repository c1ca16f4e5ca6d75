"""`python -m snipp_teach` is the `snipp-teach` command."""

from .cli import main

raise SystemExit(main())
