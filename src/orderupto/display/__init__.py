"""Figure style, page frame and number formats, shared by every page and plot."""
