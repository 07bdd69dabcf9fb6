from kneelab.cli import main

main()
