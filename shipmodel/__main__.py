from shipmodel.cli.main import main

raise SystemExit(main())
