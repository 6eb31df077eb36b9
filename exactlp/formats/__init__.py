"""Reading and writing models, certificates, bases and solutions."""
