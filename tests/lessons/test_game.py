from rgather.lessons.game import attempt, game_scene
from tests.lessons.helpers import sample_case


def test_the_game_tells_too_many_a_detour_and_the_optimum_apart():
    case = sample_case("valley")
    goal = case.solve()

    def played(*opened):
        plan = attempt(case.problem, opened)
        return game_scene(goal, opened, plan, plan and plan.cost, case.theme).steps[0]

    assert "400 users" in played("school", "mill", "barn", "lodge").sentence
    assert "is short of users" in played("mill", "barn", "lodge").sentence
    assert played(*goal.open).facts[1].note == "✓ Optimal"
