"""Why a file cannot be read, in the same words whatever its format."""

from ...errors import InputError
from ...language import _


def damaged() -> InputError:
    return InputError(_("The file is damaged or cut short. Save or download it again."))


def no_spreadsheet() -> InputError:
    return InputError(_("The file is not a spreadsheet that can be read. Save it as .xlsx or .csv."))


def protected() -> InputError:
    return InputError(_("The file is protected by a password. Save a copy without one."))
