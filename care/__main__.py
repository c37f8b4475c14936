from care.cli.main import care

if __name__ == "__main__":
    raise SystemExit(care())
