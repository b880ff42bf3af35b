fn main() -> std::process::ExitCode {
    hanso::run()
}
