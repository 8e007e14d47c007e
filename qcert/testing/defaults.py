"""What the commands, the plugin and the library assume. Importing this costs nothing."""

EXAMPLES = 500
TIMEOUT = 10.0
MAX_OUTPUT = 64 << 20
MAX_VARIABLES = 20
MAX_VARIABLES_WITH_REFERENCE = 60
SHRINK_SECONDS = 60.0
OUT = "qcert-faults"
