from sqpl._cli.main import run

run()
