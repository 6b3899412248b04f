from livecoach.cli import main

main()
