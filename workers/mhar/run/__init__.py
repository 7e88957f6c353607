"""The chains of a shard, from their start to their last draw."""
