"""Calculate the templates named, or all of them, and store them in workbooks/."""

import sys

from pyfuncs.atomic import write_atomically
from pyfuncs.workbooks.layouts import laid_out
from pyfuncs.workbooks.templates import TEMPLATES, template_path

if __name__ == "__main__":
    for name in sys.argv[1:] or TEMPLATES:
        result = laid_out(name).calculated(None)
        write_atomically(template_path(name), result.content)
        print(template_path(name), *result.failures, sep="\n  ")
