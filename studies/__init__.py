"""Published studies run again. docs/findings.md reports them."""
