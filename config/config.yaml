papers: all                 # or a list of names from config/published/
seed: 1                     # of every simulation and every sample of points
figure_formats: [png, pdf]  # also svg
