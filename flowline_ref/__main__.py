import sys

from flowline_ref.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
