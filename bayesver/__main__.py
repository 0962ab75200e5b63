from bayesver.cli import main

main()
