"""What the workbench says: its forms, its panels, and problems in the words of a form."""
