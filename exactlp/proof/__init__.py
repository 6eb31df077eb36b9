"""The certificate and its checker: the only arithmetic that has to be trusted."""
