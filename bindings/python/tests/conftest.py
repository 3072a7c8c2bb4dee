import os

# Without this, which SciPy reads on import, scikit-learn skips one of its checks.
os.environ["SCIPY_ARRAY_API"] = "1"
