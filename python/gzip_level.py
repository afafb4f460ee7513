"""Python 3.15 lowered the default level of gzip from 9 to 6, which would change the sdists of most backends."""

import sys

LEVEL = 9


def pin_where_needed() -> None:
    # Loading tarfile would slow down every hook of a backend.
    if sys.version_info >= (3, 15):
        pin()


def pin() -> None:
    import gzip
    import tarfile

    for function in (gzip.open, gzip.GzipFile.__init__, vars(tarfile.TarFile)["gzopen"].__func__):
        code, defaults = function.__code__, function.__defaults__ or ()
        names = code.co_varnames[code.co_argcount - len(defaults) : code.co_argcount]
        function.__defaults__ = tuple(
            LEVEL if name == "compresslevel" else value for name, value in zip(names, defaults, strict=True)
        )
