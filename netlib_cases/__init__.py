"""The public test problems: their exact answers, a downloader, a runner and benchmarks."""
