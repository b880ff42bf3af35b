fn main() {
    hanso::hydrate_crew();
}
