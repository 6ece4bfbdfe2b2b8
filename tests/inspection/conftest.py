from cli.conftest import folder, project

__all__ = ["folder", "project"]
