object Tags {
  @JvmStatic fun of(kind: Int): Int = kind and 15
}
