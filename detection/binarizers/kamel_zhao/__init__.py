"""The seven techniques in Kamel and Zhao (1993). A parameter left as None is estimated from the picture."""
