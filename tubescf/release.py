"""What identifies this release in everything that it writes."""

VERSION = "0.2.0"
FORMAT = 1  # of joint files, studies, results and datasets; later releases add keys and keep the old ones
