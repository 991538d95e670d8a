from econlife.cli import main

raise SystemExit(main())
