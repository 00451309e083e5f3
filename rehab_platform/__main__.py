from rehab_platform.cli import main

main(prog_name="rehab")
