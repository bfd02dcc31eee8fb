"""What a child process of ``multiprocessing`` runs in place of the script of ``run``."""

if __name__ == "__mp_main__":
    import os as _os

    from sage_kmn.cli import script as _script
    from sage_kmn.dropins.switch import accelerate as _accelerate

    _accelerate()
    _script.execute(_os.environ[_script.SCRIPT], globals())
