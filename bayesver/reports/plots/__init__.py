"""Pictures of results. Each function draws on the axes that it is given. Only this package imports matplotlib."""
