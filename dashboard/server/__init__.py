"""What the browser calls: the callbacks that draw and the routes that change or export."""
