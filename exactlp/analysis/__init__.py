"""The questions that follow a solve: why, how far, and is it the only one."""
