"""Caption packets, from a container's tracks and from within its pictures, on the video's clock."""
