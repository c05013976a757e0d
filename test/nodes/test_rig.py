from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future
from std_srvs.srv import Trigger


def test_a_request_whose_answer_never_comes_is_repeated(rig):
    requests = []

    async def ignore_the_first(request, response):
        requests.append(request)
        if len(requests) == 1:
            await Future()
        response.message = "heard"
        return response

    group = ReentrantCallbackGroup()
    rig.node.create_service(Trigger, "forgetful", ignore_the_first, callback_group=group)
    assert rig.call(Trigger, "forgetful").message == "heard"
    assert len(requests) > 1
