fn main() {
    hanso::hydrate_scene();
}
