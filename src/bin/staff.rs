fn main() {
    hanso::hydrate_staff();
}
