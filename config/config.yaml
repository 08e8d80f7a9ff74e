papers: all                 # or a list of names from config/published/
seed: 1                     # the seed of every simulation and of every sample of points
figure_formats: [png, pdf]  # svg is also allowed
